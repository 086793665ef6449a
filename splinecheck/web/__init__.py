"""The station's page and its JSON API: parse, call a workflow, show the result."""

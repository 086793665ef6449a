"""A bench that stays open all shift: one part or gauge after another, driven by a screen and by data buttons."""

"""What people and other programs read: certificates, drawings and JSON."""

"""Commands that decide what to renew."""

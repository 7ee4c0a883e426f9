"""Messages by e-mail and chat, sent through Apprise when something changes."""

"""What `pbsched app` hands to the app, which it runs in the same process, and the owner's key."""

import secrets

from pbsched.model import Instance

# The scenario of `pbsched app FILE`, which the command sets before it starts the server.
instance: Instance | None = None
opens_browser = False  # Whether the command wants a browser opened, once the server is up.
LAUNCH = secrets.token_hex(8)  # Tells this start's FILE from that of an earlier one.
OWNER_KEY = secrets.token_hex(16)  # An address with this may list and back up all the work.

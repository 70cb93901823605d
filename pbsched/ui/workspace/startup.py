"""What `pbsched app FILE` hands to the app, which it runs in the same process."""

import secrets

from pbsched.model import Instance

instance: Instance | None = None
LAUNCH = secrets.token_hex(8)  # Tells work on this start's FILE from work that was kept before it.

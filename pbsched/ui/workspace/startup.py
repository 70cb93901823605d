"""What `pbsched app FILE` hands to the app, which it runs in the same process."""

from pbsched.model import Instance

instance: Instance | None = None

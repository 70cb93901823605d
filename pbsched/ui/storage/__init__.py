"""Between a session, its browser and the store.

`handshake` learns which browser it is, `arrival` opens what its address names, and `keeping` keeps
the session and the store alike from then on.
"""

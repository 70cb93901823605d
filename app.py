"""Start the app with `streamlit run app.py`."""

import streamlit as st

from pbsched.ui import server

if __name__ == "__main__":  # Streamlit runs this file for everything that a user does.
    from pbsched.ui.navigation import run

    run()
else:  # Before that it imports the file once, and serves this.
    app = st.App(__file__, routes=server.routes(), lifespan=server.announcing)

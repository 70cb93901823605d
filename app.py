"""Start the app with `streamlit run app.py`."""

from pbsched.ui.navigation import run

run()

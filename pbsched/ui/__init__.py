"""The Streamlit app: pages and state, and no scheduling arithmetic."""

"""The Streamlit app: pages and state, and no scheduling arithmetic.

A *run* is one pass of Streamlit through the app's code, which it starts anew for everything that
the user does. A *session* is one browser tab's connection, and its `Workspace` lasts from run to
run. A *shop* is a scenario with dates or named ovens, and any other is shown as an *example*, in
the paper's terms. A plan is *in use* once its batches have lasting numbers.

A widget's `key` also gives it the CSS class "st-key-KEY", which style sheets and scripts look for.
So style.css hides each container whose key begins with "unseen-".
"""

"""How an order becomes jobs: its recipe gives it steps, and one that is too large becomes lots."""

"""The steps, their Prefect flows, the inbox, the store and the warehouse."""

"""What each kind of PM policy does to failures and costs."""

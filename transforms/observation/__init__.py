"""When assets were there and running, and which logged failures end a life."""

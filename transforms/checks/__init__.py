"""What is checked of each delivery besides its rows one by one."""

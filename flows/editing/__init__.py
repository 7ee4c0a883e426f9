"""Changes settings and registers as a careful person would: only the cells meant, checked first."""

"""Works out how to read a log from its headers and values, where settings leave that open."""

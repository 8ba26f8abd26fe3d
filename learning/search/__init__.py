"""Put a Datalog goal to each of many trees."""

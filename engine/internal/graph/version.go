package graph

// Version changes whenever the same inputs could give other results. It enters every stage's key.
const Version = "2"

// Package e2e tests the real binary as its users and operators meet it: replays of real
// history, live monitoring, audits, and faults in every process and server.
package e2e

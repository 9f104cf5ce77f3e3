package main

import "testing"

func TestRetractCommand(t *testing.T) {
	r := newFeedRig(t)
	right := r.write("GSPC.csv", "Date,Close\n2017-06-12,2429\n2017-06-13,2440\n2017-06-14,2437\n")
	wrong := r.write("tsx.csv", "Date,Close\n2017-06-12,15380\n2017-06-13,15375\n2017-06-14,15170\n")
	r.expect("failed: there is no batch to take back", "retract", "last")
	r.expect("published 3 events; 0 were known already\nbatch ", "ingest", right)
	r.expect("failed: this would revise 3 of the 3 values of us.equity", "ingest", wrong, "--series", "us.equity")
	r.expect("published 3 events", "ingest", wrong, "--series", "us.equity", "--yes")
	r.expect("would retract 3 events", "retract", "last", "--dry-run")
	r.expect("us.equity: 3 from 2017-06-12 to 2017-06-14\nretracted 3 events of batch ", "retract", "last")
	r.expect(`retracted  "`+wrong, "retract", "--list")
	r.expect("published 0 events", "ingest", right)

	r.expect("retracted 2 events", "retract", "--series", "us.equity", "--from", "2017-06-13")
	r.expect("published 2 events; 1 were known", "ingest", right)
	r.expect("failed: nothing in the log matches", "retract", "--series", "us.vix")
	r.expect(`failed: there is no batch "f00"`, "retract", "f00")
	r.expect("failed: name one thing", "retract")
	r.expect("failed: a batch is taken back whole", "retract", "last", "--series", "us.vix")
	r.expect("failed: --to: ", "retract", "--series", "us.vix", "--to", "June")
	r.expect(`failed: unknown type "bank"`, "retract", "--type", "bank")
}

func TestSuspectsAndConfirmCommands(t *testing.T) {
	r := newFeedRig(t)
	prices := r.write("RY.TO.csv", "Date,Close\n2017-06-09,94\n2017-06-12,94.2\n2017-06-13,47\n2017-06-14,46.7\n")
	r.expect("warning: ca.bank.ry went from 94.2 to 47 on 2017-06-13", "ingest", prices)
	r.expect("open: ca.bank.ry went from", "suspects")
	r.expect("is not in doubt on 2017-06-12", "confirm", "ca.bank.ry", "--on", "2017-06-12")
	r.expect("confirmed 47 on 2017-06-13 as a new base", "confirm", "ca.bank.ry", "--new-base")
	r.expect("0 open, 0 settled", "suspects")
	r.expect("has no open doubt", "confirm", "ca.bank.ry")
	r.expect("retracted 1 events", "retract", "last")
	r.expect("1 open", "suspects")
}

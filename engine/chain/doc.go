// Package chain wires the models into a graph of stages, each keyed by a hash of its inputs.
//
// A run has two lanes. Front.Signal runs in the tracker on every event: the index
// and the regime. Front.Gather then reads the fold into Inputs, which travel to a
// worker, and Back.Models runs the heavy stages on them alone.
//
// To add a model:
//
//  1. Put its parameters in Calibration and its sections method.
//  2. If it needs more of the fold, add a Part to Inputs and fill it in Front.Gather
//     with gather. The reader runs again only when something it read has changed.
//     Keep slow data and daily data in separate parts.
//  3. Write a struct of its inputs (Parts, its Params, plain values) and a function
//     from that struct to its output and rows, and call stage with both from Back.Models.
//
// A stage is skipped, with a status that names the cause, when one of its Parts is
// missing; wrap a Part in Optional to run without it. Its rows and output take the
// weakest provenance among its Parts. Outputs are cached and shared between
// concurrent runs, so they must never be changed or used as scratch space.
package chain

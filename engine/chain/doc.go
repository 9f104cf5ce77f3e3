// Package chain runs the models as a graph of stages, each keyed by a hash of its inputs.
//
// A run has two lanes. Front.Signal runs in the tracker on every event: the index
// and the regime. Front.Gather then reads the fold into Inputs, which travel to a
// worker, and Back.Models runs the heavy stages on them alone.
//
// The graph itself is engine/internal/graph, and knows no model. To add one:
//
//  1. Write its mathematics in engine/NAME. If it has parameters, give them a field
//     of Calibration, whose JSON key names their defaults in schemas/calibration.
//  2. Write engine/internal/stages/NAME with a graph.Model. It declares the model's metrics
//     and inputs, reads the inputs in Gather, and calls graph.Stage in Compute. For another
//     model's output it calls that model's function: a stage runs once however many ask.
//     Keep slow data and daily data in separate inputs. The cdm package is a short example.
//  3. Add its Model to the list in models.go.
package chain

// Package entropic is the method for objectives with an entropy.
//
// The least of c'x + w tr(x ln x) - y'(Ax - b) is at the Gibbs state
// x = exp((A'y - c)/w - e), which is what the fixed-frame learner plays after the
// loss c - A'y at the step 1/w. The corrective oracle finds y by Newton's method.
//
// A variable with no entropy, such as a slack, has w = 0 and no such state. So the
// objective is charged in stages, each a proximal step of length η from the last
// point: the loss is the objective's gradient there less A'y, and the step is
// η/(1 + wη). η grows from stage to stage. Where every variable has an entropy, it
// starts as long as the costs allow, which is often a single stage.
package entropic

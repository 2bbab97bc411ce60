// Package planted generates seeded cone problems whose answers are known by
// construction, for tests. It shares no arithmetic with the solver.
//
// Every problem starts from a point x and multipliers that are complementary to
// it. They define a cost c for which x is optimal, and a bound d on ⟨c, ·⟩. The
// [Kind] decides whether c is dropped, minimised, or turned into a row that
// touches the feasible set or misses it.
package planted

// Package svm finds the hyperplane that separates two classes of points with the
// largest margin, by the SVM game of Canyakmaz, Lin, Piliouras and Varvitsiotis,
// "Multiplicative updates for online convex optimization over symmetric cones".
//
// [Read] reads a LIBSVM file or a table, [Train] brackets the largest margin, and
// the [Classifier] that it returns predicts, and is saved and loaded as JSON.
//
// A learner from package mwu plays weights on the points, and an oracle answers
// with a classifier. Each side bounds the largest margin: the classifier's own
// margin from below, and the length of the weighted average of the points, each
// times its sign, from above. Both are computed from the data, in the data's units.
//
// No function modifies its Data, and equal settings give identical bits.
package svm

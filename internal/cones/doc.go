// Package cones joins the cones of package model to the algebras of package eja.
package cones

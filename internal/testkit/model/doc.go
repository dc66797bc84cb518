// Package model tests the engine against a second, simple model of the rules, on random histories.
//
// The model was written from the rules' description, and shares only the exchange calendars with the engine.
// It walks through one security's history a day at a time, and reads all the facts again whenever it needs one.
package model

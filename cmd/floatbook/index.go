package main

import "github.com/spf13/cobra"

func newIndex() *cobra.Command { return &cobra.Command{Use: "index", Hidden: true} }

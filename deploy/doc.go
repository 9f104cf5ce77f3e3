// Package deploy holds the container image and the Compose stack. Its only code is the tests of those files.
package deploy

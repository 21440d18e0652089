"""Games that are written out in full: trees and matrices."""

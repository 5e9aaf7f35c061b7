"""Exact measures of variables, by a method chosen from their structure.

| file | its job |
|---|---|
| `nodes` | integer expressions of independent sources, with bounds |
| `encoding`, `tracing` | a user's variables as such expressions |
| `reduction`, `ranks` | fewer expressions with the same information |
| `merging` | fewer sources with the same law, by convolution |
| `passes` | every remaining outcome, in bounded chunks of arrays |
| `measures` | entropy, vulnerability, distance and witnesses |
| `unlisted` | all of it, as the weights of a `Joint` |

It needs numpy, so it is imported on first use.
"""

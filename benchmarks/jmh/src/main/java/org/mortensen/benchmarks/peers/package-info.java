/** Mortensen's side of the peer benchmarks, which the Python package in benchmarks/peers runs. */
package org.mortensen.benchmarks.peers;

/** Chooses a path's steps and their schemes, and measures the error that they leave. */
package org.mortensen.internal.solver.mesh;

/** The two narrow interfaces behind which the CPU and a GPU do the heavy work. */
package org.mortensen.internal.sampling.backend;

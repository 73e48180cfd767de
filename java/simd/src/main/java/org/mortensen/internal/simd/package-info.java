/** Dense kernels for the hot loops, on vector instructions where the JVM offers them. */
package org.mortensen.internal.simd;

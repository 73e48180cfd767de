/** Dense and sparse linear algebra on flat arrays, stored row by row, over the vector kernels. */
package org.mortensen.internal.support.linear;

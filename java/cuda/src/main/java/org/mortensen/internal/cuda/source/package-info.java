/** CUDA source text: the packaged kernels, the model emitted as CUDA, and the compile cache. */
package org.mortensen.internal.cuda.source;

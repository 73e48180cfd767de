/** Least squares on the GPU: assembly, batched QR of small blocks, blocked QR of large ones. */
package org.mortensen.internal.cuda.qr;

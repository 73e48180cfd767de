/**
 * The CUDA back end. This package decides when a GPU is used, checks its results on the CPU and
 * falls back; those below it do the work: vendor, then source, then pool, then qr and sweep.
 */
package org.mortensen.internal.cuda;

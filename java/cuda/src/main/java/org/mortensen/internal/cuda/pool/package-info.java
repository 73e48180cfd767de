/** Shares batches of independent work among the open GPUs, in pieces that fit their memory. */
package org.mortensen.internal.cuda.pool;

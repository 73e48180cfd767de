/** Which states a model's outputs tell nothing, or too little, about. */
package org.mortensen.internal.problem.observability;

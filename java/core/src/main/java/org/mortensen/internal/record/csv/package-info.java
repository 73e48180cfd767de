/** Reads delimited text as loggers and spreadsheets save it, whole or row by row. */
package org.mortensen.internal.record.csv;

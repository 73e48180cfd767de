/** Reads text tables and workbooks as loggers and spreadsheets save them, whole or row by row. */
package org.mortensen.internal.record.csv;

/** Scenarios: each arms faults against one host, watches what the host does, and gives a verdict. */
@NullMarked
package org.tapeloop.lab.exercise;

import org.jspecify.annotations.NullMarked;

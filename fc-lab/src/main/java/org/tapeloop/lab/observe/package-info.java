/** Turns frames into timed events about ports, logins and exchanges, for the trace, the faults and the judge to read. */
@NullMarked
package org.tapeloop.lab.observe;

import org.jspecify.annotations.NullMarked;

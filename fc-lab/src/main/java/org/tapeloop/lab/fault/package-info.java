/** Fault rules, and the wrappers around links, fibres and devices that carry them out. */
@NullMarked
package org.tapeloop.lab.fault;

import org.jspecify.annotations.NullMarked;

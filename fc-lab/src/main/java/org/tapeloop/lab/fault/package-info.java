/**
 * Fault rules, and the wrappers around links, fibres and devices that carry them out. Each kind of fault is one {@link
 * org.tapeloop.lab.fault.FaultKind}, listed in {@link org.tapeloop.lab.fault.FaultKinds}.
 */
@NullMarked
package org.tapeloop.lab.fault;

import org.jspecify.annotations.NullMarked;

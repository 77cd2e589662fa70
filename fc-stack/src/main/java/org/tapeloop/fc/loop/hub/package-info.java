/**
 * A loop hub with port bypass. {@link Hub} joins ports of this process ({@code PortSlot}) and fibres to other processes
 * ({@code FibreSlot}) into one loop. It bypasses a fibre that would stall the loop, as judged by {@code FibreMonitor}.
 */
@NullMarked
package org.tapeloop.fc.loop.hub;

import org.jspecify.annotations.NullMarked;

/**
 * The one place where a library is put together: its devices, their ports and the topology. It binds no socket, starts
 * no thread and opens no file, so {@code serve}, the exercises, the simulator and the fuzzers all use it.
 */
@NullMarked
package org.tapeloop.appliance.assembly;

import org.jspecify.annotations.NullMarked;

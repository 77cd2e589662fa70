/**
 * The Nx_Port, for targets and initiators alike: its address, its logins and the link services that it answers (FC-LS;
 * L700 manual, tables 5-9 to 5-11). Start at {@link LocalPort}. The protocol above it, FCP, plugs in as an {@link Fc4}.
 */
@NullMarked
package org.tapeloop.fc.port;

import org.jspecify.annotations.NullMarked;

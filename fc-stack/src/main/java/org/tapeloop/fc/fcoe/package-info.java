/**
 * Fibre Channel over Ethernet (FC-BB-5, FC-BB-6): its framing, FIP, and the virtual links that FIP sets up. {@link Fcf}
 * offers our switch to hosts, {@link Enode} logs our ports in to another switch, and {@link Vn2VnLink} joins ports
 * directly, with no switch.
 */
@NullMarked
package org.tapeloop.fc.fcoe;

import org.jspecify.annotations.NullMarked;

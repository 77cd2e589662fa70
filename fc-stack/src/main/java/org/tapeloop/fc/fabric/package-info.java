/**
 * A fabric of one switch (FC-LS, FC-GS, FC-FLA). {@link FabricSwitch} routes frames between its F_Ports and its
 * FL_Port. {@code WellKnownPorts} passes requests for the switch itself to the login server, the name server, the
 * fabric controller and FDMI.
 */
@NullMarked
package org.tapeloop.fc.fabric;

import org.jspecify.annotations.NullMarked;

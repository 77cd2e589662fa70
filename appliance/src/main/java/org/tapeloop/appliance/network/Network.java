package org.tapeloop.appliance.network;

import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.LocalPort;

/** One topology. It is made, with its sockets bound, off the port thread. */
public interface Network {
    /** On the port thread, before the first link is asked for. The network takes its own names from the library's, and
     * any switch of its own the zoning. */
    default void start(Wwn nodeName, Zoning zoning) {}

    /** Off the port thread, before the library's ports stop: leaves another process's loop without disturbing it. */
    default void leave() {}

    /** On the port thread, once the library's ports have stopped. */
    default void stop() {}

    /** From any thread: what keeps hosts from these ports although they are online, if anything does. */
    default Optional<String> obstacle(List<LocalPort> ports) {
        return Optional.empty();
    }

    /** On the port thread: the link for one more of the library's ports. */
    PortLink newLink(DevicePort device);

    /** The order to start the ports in, so that Linux numbers the drives as the changer does. */
    default List<DevicePort> startOrder(List<DevicePort> ports) {
        return ports;
    }

    /** Whether a port on a loop tries to log in to a fabric. */
    default boolean isPublicLoop() {
        return false;
    }

    /** The hub, if the library's ports are NL_Ports. Only the port thread may use it. */
    default Optional<Hub> hub() {
        return Optional.empty();
    }

    /** For the port thread alone: the built-in switch, if there is one. */
    default Optional<FabricSwitch> fabric() {
        return Optional.empty();
    }

    default Optional<SocketAddress> fcoeAddress() {
        return Optional.empty();
    }

    default Optional<SocketAddress> fibreAddress() {
        return Optional.empty();
    }

    /** Where it listens and how to attach, in lines for the start-up banner. */
    List<String> describe();
}

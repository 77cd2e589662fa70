package org.tapeloop.appliance.network;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.transport.Endpoint;

/**
 * Every port of the library is an NL_Port on one hub, and logs in to the fabric through the loop's FL_Port. A loop has
 * only one, so a library that joins another's hub starts no switch: it uses that loop's, or is private without one.
 */
public final class PublicLoopNetwork implements Network {
    private final @Nullable SwitchSide builtIn;
    private final LoopSide loop;
    private @Nullable FabricSwitch fabric;

    public PublicLoopNetwork(NetworkContext context) throws IOException {
        builtIn = context.fibre() instanceof Endpoint.Connect ? null : new SwitchSide(context);
        loop = new LoopSide(context);
    }

    @Override
    public void start(Wwn nodeName, Zoning zoning) {
        if (builtIn != null) {
            fabric = builtIn.start(nodeName, zoning);
            fabric.attachLoop(loop::newFlPort);
        }
    }

    @Override
    public void stop() {
        if (builtIn != null) {
            builtIn.stop();
        }
    }

    @Override
    public Optional<String> obstacle(List<LocalPort> ports) {
        if (builtIn == null) {
            return Optional.empty();
        }
        String absent = ports.stream()
                .filter(port -> port.attachment() != Attachment.PUBLIC_LOOP || !port.isOnline())
                .map(LocalPort::toString)
                .collect(Collectors.joining(", "));
        return absent.isEmpty() ? builtIn.ethernet.obstacle() : Optional.of("not in the fabric: " + absent);
    }

    @Override
    public void leave() {
        loop.leave();
    }

    @Override
    public PortLink newLink(DevicePort device) {
        return loop.newLink(device);
    }

    @Override
    public boolean isPublicLoop() {
        return true;
    }

    @Override
    public Optional<SocketAddress> fcoeAddress() {
        return builtIn == null ? Optional.empty() : builtIn.ethernet.address();
    }

    @Override
    public Optional<SocketAddress> fibreAddress() {
        return loop.address();
    }

    @Override
    public Optional<Hub> hub() {
        return Optional.of(loop.hub);
    }

    @Override
    public Optional<FabricSwitch> fabric() {
        return Optional.ofNullable(fabric);
    }

    @Override
    public List<String> describe() {
        List<String> lines = new ArrayList<>(builtIn == null ? List.of() : builtIn.ethernet.describe("fabric"));
        lines.addAll(loop.describe("public loop"));
        return lines;
    }
}

package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fcoe.FipDescriptor;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.fcoe.FipOperation;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.observe.BoundedMap;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FipEvent;
import org.tapeloop.lab.observe.ObservedFrame.Fate;
import org.tapeloop.lab.observe.Observer;

/**
 * Reports the FIP messages between hosts and the forwarder or the library's VN2VN ports, and applies the rules that ask
 * for FIP to them. A message to a group address is one frame for all who hear it, so it matches any port or initiator.
 */
final class FipInjector implements EthernetSegment.Interceptor {
    private static final int MAX_HOSTS = 2048;

    private final Faults faults;

    /** Port names by ENode address, as logins and VN2VN messages have shown them. */
    private final Map<MacAddress, Wwn> hosts = new BoundedMap<>(MAX_HOSTS);

    FipInjector(Faults faults) {
        this.faults = faults;
    }

    @Override
    public void intercept(ByteBuf ethernet, Consumer<ByteBuf> onward) {
        Passing passing;
        try {
            passing = describe(ethernet, onward);
        } catch (MalformedFrameException e) {
            // Its receiver counts it.
            passing = null;
        }
        if (passing == null) {
            onward.accept(ethernet);
        } else {
            handle(passing);
        }
    }

    private void handle(Passing passing) {
        ArmedRule armed = faults.firing(
                FaultKind.Layer.FRAME,
                rule -> passing.passes(rule) && FrameFault.of(rule).matches(rule, passing));
        if (armed == null) {
            passing.report(Fate.PASSED);
            passing.send();
            return;
        }
        FrameFault fault = FrameFault.of(armed.rule());
        fault.alter(armed, passing);
        passing.report(fault.fate());
        faults.hit(armed, passing.port, null);
        fault.strike(armed, passing);
    }

    /** Null unless it goes between a host and the library, and somebody wants to see it. */
    private @Nullable Passing describe(ByteBuf ethernet, Consumer<ByteBuf> onward) throws MalformedFrameException {
        EthernetHeader header = EthernetHeader.read(ethernet);
        int tagBytes = header.etherType() == VlanTag.ETHER_TYPE ? VlanTag.BYTES : 0;
        FipMessage message = FipMessage.read(ethernet.slice().skipBytes(tagBytes));
        MacAddress sender = senderOf(header, message);
        String from = portAt(sender);
        if (from == null) {
            learn(sender, message);
        }
        boolean toGroup = header.destination().isMulticast();
        String to = portAt(header.destination());
        if (!faults.isActive() || (!toGroup && (from == null) == (to == null))) {
            return null;
        }
        String port = from != null ? from : to != null ? to : firstPort();
        Direction direction = from != null ? Direction.TO_HOST : Direction.FROM_HOST;
        Wwn host = hosts.get(from != null ? header.destination() : sender);
        return port == null
                ? null
                : new Passing(
                        port, direction, host, toGroup, message, ethernet, EthernetHeader.BYTES + tagBytes, onward);
    }

    /** A keep-alive or a beacon may come from a VN_Port's address, but then a descriptor names the ENode. */
    private static MacAddress senderOf(EthernetHeader header, FipMessage message) throws MalformedFrameException {
        FipDescriptor mac = message.find(FipDescriptor.MAC);
        return mac == null || FipKind.carriesLinkService(message) ? header.source() : mac.asMac();
    }

    private void learn(MacAddress host, FipMessage message) throws MalformedFrameException {
        FipDescriptor flogi = message.find(FipDescriptor.FLOGI);
        FipDescriptor vnPort = message.find(FipDescriptor.VX_PORT);
        if (flogi != null && message.operation() == FipOperation.LINK_REQUEST) {
            Frame login = flogi.asLinkService();
            hosts.put(host, LoginParameters.read(login.payload()).portName());
        } else if (vnPort != null && message.operation() != FipOperation.KEEP_ALIVE) {
            hosts.put(host, vnPort.asVxPort().portName());
        }
    }

    private @Nullable String portAt(MacAddress address) {
        if (faults.network().hasSwitch()) {
            return faults.network().fabrics().stream().anyMatch(fabric -> address.equals(MacAddress.of(fabric.name())))
                    ? Observer.SWITCH
                    : null;
        }
        return faults.vn2vnPortAt(address);
    }

    private @Nullable String firstPort() {
        return faults.network().hasSwitch()
                ? Observer.SWITCH
                : faults.ports().stream().map(port -> port.label).findFirst().orElse(null);
    }

    /** A message on its way. It has a copy of the Ethernet frame, which needs no release. */
    final class Passing {
        private final String port;
        private final Direction direction;
        private final @Nullable Wwn host;
        private final boolean toGroup;
        private final FipMessage message;
        private final byte[] ethernetHeader;
        private final Consumer<ByteBuf> onward;
        private byte[] bytes;

        private Passing(
                String port,
                Direction direction,
                @Nullable Wwn host,
                boolean toGroup,
                FipMessage message,
                ByteBuf ethernet,
                int headerBytes,
                Consumer<ByteBuf> onward) {
            this.port = port;
            this.direction = direction;
            this.host = host;
            this.toGroup = toGroup;
            this.message = message;
            this.onward = onward;
            ethernetHeader = ByteBufUtil.getBytes(ethernet, ethernet.readerIndex(), headerBytes);
            bytes = ByteBufUtil.getBytes(ethernet.slice().skipBytes(headerBytes));
        }

        private boolean passes(Rule rule) {
            boolean forEveryPort = toGroup && direction == Direction.FROM_HOST;
            boolean forEveryHost = toGroup && direction == Direction.TO_HOST;
            return rule.isForFip()
                    && (forEveryPort || rule.allows(RuleKey.PORT, port::equals))
                    && (forEveryHost || rule.allows(RuleKey.INITIATOR, wanted -> wanted.equals(host)))
                    && rule.allows(RuleKey.DIRECTION, direction::equals)
                    && rule.allows(RuleKey.FIP, kinds -> kinds.stream().anyMatch(kind -> kind.includes(message)));
        }

        Faults faults() {
            return faults;
        }

        boolean isFromHost() {
            return direction == Direction.FROM_HOST;
        }

        /** As it was sent, whatever has been changed since. */
        FipMessage message() {
            return message;
        }

        /** From the FIP header to the end of the padding. The caller must not change them. */
        byte[] bytes() {
            return bytes;
        }

        void replace(byte[] changed) {
            bytes = changed;
        }

        void send() {
            onward.accept(ethernet());
        }

        /** Sends a held or copied message. One that goes to a host is reported, since it reaches the wire only now. */
        void inject() {
            if (!isFromHost()) {
                report(Fate.PASSED);
            }
            send();
        }

        void hold(ArmedRule armed, Duration time) {
            armed.hold(faults.scheduler(), time, this::inject);
        }

        private void report(Fate fate) {
            faults.observer()
                    .report(new FipEvent(
                            faults.scheduler().nanoTime(), port, direction, host, message, ethernet(), fate));
        }

        private ByteBuf ethernet() {
            return Unpooled.copiedBuffer(ethernetHeader, bytes);
        }
    }
}

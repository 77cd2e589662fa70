package org.tapeloop.lab.fault;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.observe.Hosts;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.Observer;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.sam.Initiator;
import org.tapeloop.scsi.sam.TargetDevice;
import org.tapeloop.tape.drive.TapeDrive;

/**
 * The rules in force in one library, and the maker of the wrappers that carry them out. Apart from {@link #hits}, all
 * of it belongs to the port thread.
 */
public final class Faults {
    public static final int MAX_RULES = 256;

    /** Frames and states that all rules together may hold. Past it, a rule that would hold one more does not match. */
    public static final int MAX_HELD = 4096;

    private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

    private final Scheduler scheduler;
    private final TopologyKind topology;
    private final Observer observer;
    private final FaultyNetwork network = new FaultyNetwork();
    private final EventInjector events = new EventInjector(this);
    private final Map<FaultKind, Long> hits = new ConcurrentHashMap<>();
    private final Map<String, FaultyPort> ports = new TreeMap<>();
    private final Map<MacAddress, String> vn2vnPorts = new HashMap<>();

    // A listener may arm or clear a rule while these are being gone through.
    private final List<ArmedRule> rules = new CopyOnWriteArrayList<>();
    private final List<RuleListener> listeners = new CopyOnWriteArrayList<>();

    private long lastId;

    public Faults(Scheduler scheduler, TopologyKind topology) {
        this.scheduler = scheduler;
        this.topology = topology;
        observer = new Observer(scheduler::nanoTime);
    }

    /** Wraps a port's link and device. {@code drops} is where the link counts the frames that it discards. */
    public FaultyPort newPort(DevicePort device, Link link, Counters<Drop> drops) {
        FaultyPort port = new FaultyPort(device, link, drops, this);
        ports.put(port.label, port);
        return port;
    }

    /**
     * Wraps the logical units behind a port's iSCSI target, so that the rules for that port's commands strike there too.
     *
     * @param disconnect closes an initiator's connection to the target
     */
    public TargetDevice wrapIscsi(String port, TargetDevice device, Consumer<Initiator> disconnect) {
        return new FaultyDevice(port(port), device, this, disconnect);
    }

    /** Lets medium errors know where a drive's tape stands. A drive with two ports is attached to each. */
    public void attach(String port, TapeDrive drive) {
        port(port).setDrive(drive);
    }

    public void attach(Hub hub) {
        network.attach(hub);
    }

    /** Lets rules strike the FIP messages of the forwarder, or of the library's VN2VN ports. */
    public void attach(EthernetSegment segment) {
        if (topology != TopologyKind.ENODE) {
            segment.intercept(FipMessage.ETHER_TYPE, new FipInjector(this));
        }
    }

    /** Lets rules know which FIP messages are this VN2VN port's. */
    public void attach(String port, MacAddress enodeMac) {
        vn2vnPorts.put(enodeMac, port);
    }

    @Nullable
    String vn2vnPortAt(MacAddress enodeMac) {
        return vn2vnPorts.get(enodeMac);
    }

    /** Before the switch has any port. */
    public void attach(FabricSwitch fabric, Fcf forwarder) {
        fabric.wrapLinks(link -> new FaultyLink(link, null, fabric.statistics().drops, this));
        network.attach(fabric, forwarder);
    }

    /** The stream to plug in to the hub under this name. */
    public ByteStream wrap(String name, ByteStream fibre) {
        return network.wrap(name, fibre);
    }

    /** Throws IllegalArgumentException unless the rule can fire in this library. */
    public void check(Rule rule) {
        rule.check(topology, ports.keySet(), network.hasSwitch());
    }

    /** Arms all of the rules or, if any is refused, none. */
    public List<ArmedRule> arm(List<Rule> wanted) {
        wanted.forEach(this::check);
        if (rules.size() + wanted.size() > MAX_RULES) {
            throw new IllegalArgumentException("%d more rules do not fit: there are %d, and there can be %d"
                    .formatted(wanted.size(), rules.size(), MAX_RULES));
        }
        return wanted.stream().map(this::armChecked).toList();
    }

    /** For a caller that has checked the rule, and bounds its own. One that waits for no frame fires in the next task. */
    public ArmedRule armChecked(Rule rule) {
        ArmedRule armed = new ArmedRule(++lastId, rule);
        rules.add(armed);
        updateIntercepting();
        LOG.info("Fault {} is armed: {}", armed.id(), rule);
        if (rule.firesAtOnce()) {
            armed.paused = true;
            scheduler.execute(() -> {
                events.fireNow(armed);
                armed.retire();
                updateIntercepting();
            });
        }
        return armed;
    }

    public List<ArmedRule> rules() {
        return List.copyOf(rules);
    }

    /** Removes rules. What they hold is let go: frames pass, links come back. */
    public void clear(List<ArmedRule> chosen) {
        chosen.forEach(rule -> listeners.forEach(listener -> listener.onClear(rule)));
        rules.removeAll(chosen);
        chosen.forEach(ArmedRule::end);
        updateIntercepting();
    }

    public void addListener(RuleListener listener) {
        listeners.add(listener);
    }

    public void removeListener(RuleListener listener) {
        listeners.remove(listener);
    }

    /** Frames are intercepted only while a rule needs them. One that holds frames must still see what overtakes them. */
    private void updateIntercepting() {
        observer.setIntercepting(
                rules.stream().anyMatch(rule -> !rule.isSpent() || rule.kind().holdsFrames()));
    }

    /** What watches the links that these faults disturb. */
    public Observer observer() {
        return observer;
    }

    /** How many times rules of this kind have fired. Any thread may ask. */
    public long hits(FaultKind kind) {
        return hits.getOrDefault(kind, 0L);
    }

    public Hosts hosts() {
        return observer.hosts();
    }

    public TopologyKind topology() {
        return topology;
    }

    public Scheduler scheduler() {
        return scheduler;
    }

    /** Whether the host is an NL_Port of the library's own loop, and so sees its LIPs. */
    public boolean isOnLoop(Hosts.Host host) {
        int area = host.portId() >>> Byte.SIZE;
        return ports.values().stream()
                .anyMatch(port -> port.link.loopPort() != null
                        && (area == 0 || area == port.port().portId() >>> Byte.SIZE));
    }

    /** Whether one port of a host is logged in to both ports of a drive. */
    public boolean hasTwoPathsToADrive(Wwn host) {
        List<Wwn> drives = ports.values().stream()
                .filter(port -> port.isDrive()
                        && port.port().logins().all().stream()
                                .anyMatch(login -> login.portName().equals(host)))
                .map(port -> port.nodeName)
                .toList();
        return Set.copyOf(drives).size() < drives.size();
    }

    public boolean isActive() {
        return observer.isActive();
    }

    boolean canHold() {
        return rules.stream().mapToInt(ArmedRule::held).sum() < MAX_HELD;
    }

    /** True if there is no objection to a rule's change. The log gives each objection once, since the rule stays silent. */
    boolean permits(Rule rule, @Nullable String objection) {
        if (objection != null) {
            rules.stream()
                    .filter(armed -> armed.rule().equals(rule) && armed.noteObjection(objection))
                    .forEach(armed -> LOG.warn("Fault {} spares a frame, because it would {}", armed.id(), objection));
        }
        return objection == null;
    }

    /** Counts a match for each rule that has one, up to the first that fires, and returns that. */
    @Nullable
    ArmedRule firing(FaultKind.Layer layer, Predicate<Rule> matches) {
        for (ArmedRule armed : rules) {
            if (armed.kind().layer() == layer
                    && !armed.isSpent()
                    && !armed.paused
                    && matches.test(armed.rule())
                    && armed.fires()) {
                return armed;
            }
        }
        return null;
    }

    void hit(ArmedRule armed, String port, ObservedFrame.@Nullable Command command) {
        armed.countHit();
        hits.merge(armed.kind(), 1L, Long::sum);
        if (armed.hits() == 1) {
            LOG.info("Fault {} ({}) fires at {}", armed.id(), armed.kind(), port);
        }
        listeners.forEach(listener -> listener.onHit(armed, port, command));
        if (armed.isSpent()) {
            updateIntercepting();
        }
    }

    FaultyPort port(String label) {
        return requireNonNull(ports.get(label));
    }

    Collection<FaultyPort> ports() {
        return ports.values();
    }

    FaultyNetwork network() {
        return network;
    }

    EventInjector events() {
        return events;
    }
}

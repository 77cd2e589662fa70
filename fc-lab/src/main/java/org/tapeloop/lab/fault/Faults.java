package org.tapeloop.lab.fault;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.observe.Hosts;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.tape.drive.TapeDrive;

/**
 * The rules in force in one library, and the maker of the wrappers that carry them out. Apart from {@link #hits}, all
 * of it belongs to the port thread; {@link FaultControl} is for the others.
 */
public final class Faults {
    /** What rules call the well-known addresses of the built-in switch. */
    public static final String SWITCH = "switch";

    public static final int MAX_RULES = 256;

    /** Frames and states that all rules together may hold. Past it, a rule that would hold one more does not match. */
    public static final int MAX_HELD = 4096;

    private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

    private final Scheduler scheduler;
    private final TopologyKind topology;
    private final Hosts hosts = new Hosts();
    private final FaultyNetwork network = new FaultyNetwork();
    private final EventInjector events = new EventInjector(this);
    private final Map<FaultKind, Long> hits = new ConcurrentHashMap<>();
    private final Map<String, FaultyPort> ports = new TreeMap<>();

    // A watcher may arm or clear a rule while these are being gone through.
    private final List<ArmedRule> rules = new CopyOnWriteArrayList<>();
    private final List<Watcher> watchers = new CopyOnWriteArrayList<>();

    private boolean active;
    private long lastId;
    private long lastCommand;

    public Faults(Scheduler scheduler, TopologyKind topology) {
        this.scheduler = scheduler;
        this.topology = topology;
    }

    /** Wraps a port's link and device. {@code drops} is where the link counts the frames that it discards. */
    public FaultyPort newPort(DevicePort device, Link link, Counters<Drop> drops) {
        FaultyPort port = new FaultyPort(device, link, drops, this);
        ports.put(port.label, port);
        return port;
    }

    /** Lets medium errors know where a drive's tape stands. Its port is the one with its name. */
    public void attach(TapeDrive drive) {
        port(drive.config().name()).setDrive(drive);
    }

    public void attach(Hub hub) {
        network.attach(hub);
    }

    /** Before the switch has any port. */
    public void attach(FabricSwitch fabric, Fcf forwarder) {
        fabric.wrapLinks(link -> new FaultyLink(SWITCH, link, fabric.statistics().drops, this));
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
        review();
        LOG.info("Fault {} is armed: {}", armed.id(), rule);
        if (rule.firesAtOnce()) {
            armed.paused = true;
            scheduler.execute(() -> {
                events.fireNow(armed);
                armed.retire();
                review();
            });
        }
        return armed;
    }

    public List<ArmedRule> rules() {
        return List.copyOf(rules);
    }

    /** Removes rules. What they hold is let go: frames pass, links come back. */
    public void clear(List<ArmedRule> chosen) {
        chosen.forEach(rule -> watchers.forEach(watcher -> watcher.onClear(rule)));
        rules.removeAll(chosen);
        chosen.forEach(ArmedRule::end);
        review();
    }

    public void watch(Watcher watcher) {
        watchers.add(watcher);
        review();
    }

    public void unwatch(Watcher watcher) {
        watchers.remove(watcher);
        review();
    }

    private void review() {
        boolean wasActive = active;
        // A rule that holds frames goes on needing to see what overtakes them.
        active = !watchers.isEmpty()
                || rules.stream()
                        .anyMatch(rule -> !rule.isSpent() || rule.kind().holdsFrames());
        if (active && !wasActive) {
            ports.values().forEach(port -> port.link.forgetCommands());
        }
    }

    /** How many times rules of this kind have fired. Any thread may ask. */
    public long hits(FaultKind kind) {
        return hits.getOrDefault(kind, 0L);
    }

    public Hosts hosts() {
        return hosts;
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

    public boolean isActive() {
        return active;
    }

    boolean canHold() {
        return rules.stream().mapToInt(ArmedRule::held).sum() < MAX_HELD;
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
        watchers.forEach(watcher -> watcher.onHit(armed, port, command));
        if (armed.isSpent()) {
            review();
        }
    }

    void report(ObservedFrame observed, ObservedFrame.Fate fate) {
        watchers.forEach(watcher -> watcher.onFrame(observed, fate));
    }

    void report(String port, LinkEvent event) {
        watchers.forEach(watcher -> watcher.onLinkEvent(port, event));
    }

    ObservedFrame.Command newCommand(Cdb cdb) {
        return new ObservedFrame.Command(++lastCommand, cdb);
    }

    boolean isLibraryPort(@Nullable Wwn name) {
        return ports.values().stream().anyMatch(port -> port.portName.equals(name));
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

package org.tapeloop.changer.operator;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelSettings;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.Inventory;
import org.tapeloop.changer.robot.InventoryStore;
import org.tapeloop.changer.robot.Robot;
import org.tapeloop.runtime.Worker;

/**
 * The operator's actions. Each waits until the robot stands still, and is stored before hosts or the caller hear of it.
 * Its future fails with IllegalArgumentException for a request that makes no sense, {@link OperatorRefusal} for one that
 * cannot be met now, and IOException if the store fails. Asking for a state that already holds does nothing.
 */
public final class Operator {
    /** The most cartridges that a library knows, with those on its shelf. */
    public static final int MAX_CARTRIDGES = 30_000;

    private static final Logger LOG = LoggerFactory.getLogger(Operator.class);
    private static final int MAX_WAITING = 16;

    private final Blueprint blueprint;
    private final Conditions conditions;
    private final Robot robot;
    private final Inventory inventory;
    private final InventoryStore store;
    private final Worker worker;
    private final Set<Opening> open = new HashSet<>();
    private final Map<String, Runnable> buttons = new LinkedHashMap<>();
    private final List<Consumer<OperatorAction>> guards = new ArrayList<>();
    private final List<Consumer<OperatorAction>> listeners = new ArrayList<>();
    private ModelSettings settings;
    private boolean online = true;
    private int waiting;

    /** A library starts closed and online. */
    public Operator(
            Blueprint blueprint,
            ModelSettings settings,
            Robot robot,
            Inventory inventory,
            InventoryStore store,
            Worker worker) {
        this.blueprint = blueprint;
        this.conditions = new Conditions(inventory.usage());
        this.settings = settings;
        this.robot = robot;
        this.inventory = inventory;
        this.store = store;
        this.worker = worker;
    }

    /** Adds a check before each action, which throws {@link OperatorRefusal} to stop it. Closing is never stopped. */
    public void addGuard(Consumer<OperatorAction> guard) {
        guards.add(guard);
    }

    public void addListener(Consumer<OperatorAction> listener) {
        listeners.add(listener);
    }

    /** Adds a button to the panel. Its action may throw {@link OperatorRefusal}; moves that it asks for follow it. */
    public void addButton(String name, Runnable action) {
        buttons.put(name, action);
    }

    public List<String> buttons() {
        return List.copyOf(buttons.keySet());
    }

    public Conditions conditions() {
        return conditions;
    }

    public ModelSettings settings() {
        return settings;
    }

    public boolean isOnline() {
        return online;
    }

    public boolean isOpen(Opening opening) {
        return open.contains(opening);
    }

    /** The doors or the stations that are open. */
    public Stream<Opening> opened(Opening.Kind kind) {
        return open.stream().filter(opening -> opening.kind() == kind);
    }

    /** How often it has been opened in the library's life. */
    public long timesOpened(Opening opening) {
        return inventory.usage().get(countOf(opening));
    }

    public CompletableFuture<Void> open(Opening opening) {
        return atOnce(() -> openNow(opening));
    }

    public CompletableFuture<Void> close(Opening opening) {
        return atOnce(() -> closeNow(opening));
    }

    public CompletableFuture<Void> setOnline(boolean wanted) {
        return atOnce(() -> {
            if (online != wanted) {
                act(new OperatorAction.Online(wanted), () -> online = wanted);
            }
        });
    }

    public CompletableFuture<Void> press(String button) {
        return atOnce(() -> {
            Runnable action = buttons.get(button);
            if (action == null) {
                throw new IllegalArgumentException("there is no button '" + button + "'; "
                        + (buttons.isEmpty()
                                ? "this library has none"
                                : "choose from " + String.join(", ", buttons())));
            }
            act(new OperatorAction.Press(button), action);
        });
    }

    /** Causes a condition at an element, or at a frame's hand if it needs no element. */
    public CompletableFuture<Void> cause(Condition condition, Element place) {
        return atOnce(() -> {
            if (!(condition.needsElement() ? condition.canBeAt(place) : place.type() == ElementType.TRANSPORT)) {
                throw new IllegalArgumentException(condition.name()
                        + (condition.needsElement()
                                ? " needs the address of an element that can have it"
                                : " is a whole frame's, and takes no address"));
            }
            Trouble trouble = new Trouble(condition, condition.reachFrom(place));
            if (!conditions.present().contains(trouble)) {
                act(new OperatorAction.Cause(trouble), () -> conditions.add(trouble));
            }
        });
    }

    /** Clears those of the conditions that hold which match. */
    public CompletableFuture<Void> clear(Predicate<Trouble> which) {
        return atOnce(() -> conditions.present().stream()
                .filter(which)
                .forEach(trouble -> act(new OperatorAction.Clear(trouble), () -> conditions.repair(trouble::equals))));
    }

    /** Changes a panel setting. */
    public CompletableFuture<Void> set(String name, String value) {
        return inTurn(request -> {
            ModelOption option = settings.option(name);
            ModelSettings changed = settings.with(Map.of(name, value));
            OperatorAction.Change change = new OperatorAction.Change(option, changed.get(option));
            if (settings.is(option, change.value())) {
                request.finish(() -> {});
                return;
            }
            if (option.kind() != ModelOption.Kind.PANEL) {
                throw new OperatorRefusal(option.name()
                        + (option.kind() == ModelOption.Kind.HARDWARE
                                ? " is hardware; stop the library, and change it with tapeloop library reconfigure"
                                : " changes only at a start, with serve --set"));
            }
            check(change);
            worker.submit(
                    () -> {
                        store.saveSetting(option.name(), change.value());
                        return change;
                    },
                    saved -> request.finish(() -> {
                        settings = changed;
                        announce(change);
                    }),
                    request::notStored);
        });
    }

    /** Puts a cartridge that the library has not known on the shelf. */
    public CompletableFuture<Void> shelve(String barcode, CartridgeKind kind) {
        return stock(List.of(barcode), kind, List.of());
    }

    /**
     * Takes in cartridges that the library has not known, all or none. They go into those of the cells that are
     * {@link Intake#place free}; one that gets none, or cannot be put there now, goes on the shelf. What must be opened for them
     * is opened once, and closed again.
     */
    public CompletableFuture<Void> stock(List<String> barcodes, CartridgeKind kind, List<Element> cells) {
        return inTurn(request -> {
            checkNew(barcodes);
            Map<Element, Opening> ways = new HashMap<>();
            blueprint.openings().stream()
                    .sorted(easiestFirst())
                    .forEach(way -> way.cells().forEach(cell -> ways.putIfAbsent(cell, way)));
            List<Opening> shut =
                    blueprint.openings().stream().filter(way -> !isOpen(way)).toList();
            List<Placement> placed = new ArrayList<>();
            for (Placement wanted : Intake.place(inventory.all(), cells, barcodes, kind)) {
                placed.add(makeWayFor(wanted, ways.get(wanted.place())) ? wanted : wanted.putAt(Element.SHELF));
            }
            record(request, placed, () -> announceInserted(placed), () -> shut.forEach(this::closeNow));
        });
    }

    private boolean makeWayFor(Placement cartridge, @Nullable Opening way) {
        if (way == null) {
            return false;
        }
        try {
            check(new OperatorAction.Insert(cartridge.barcode(), cartridge.place()));
            openNow(way);
            return true;
        } catch (OperatorRefusal refusal) {
            LOG.debug("{} goes on the shelf: {}", cartridge.barcode(), refusal.getMessage());
            return false;
        }
    }

    /** The log gets one line, since there may be thousands. */
    private void announceInserted(List<Placement> placed) {
        List<OperatorAction.Insert> actions = placed.stream()
                .filter(cartridge -> !cartridge.isShelved())
                .map(cartridge -> new OperatorAction.Insert(cartridge.barcode(), cartridge.place()))
                .toList();
        if (!actions.isEmpty()) {
            LOG.info(
                    "The operator {}{}",
                    actions.get(0).describe(),
                    actions.size() == 1 ? "" : ", and " + (actions.size() - 1) + " more into other cells");
        }
        actions.forEach(action -> listeners.forEach(listener -> listener.accept(action)));
    }

    /** Throws {@link OperatorRefusal} unless {@link #stock} would take these barcodes now. */
    public void checkNew(List<String> barcodes) {
        Intake.checkNew(inventory.all(), barcodes);
    }

    /**
     * Takes a cartridge from the shelf and puts it into the first empty one of some cells, behind an open door or station
     * if there is one, and otherwise in a station if there is one. What must be opened for it is closed again.
     */
    public CompletableFuture<Void> insert(String barcode, Predicate<Element> among) {
        return inTurn(request -> {
            Placement cartridge = known(barcode);
            if (!cartridge.isShelved()) {
                throw new OperatorRefusal(barcode + " is in the library already");
            }
            Opening way = wayTo(among).orElseThrow(() -> new OperatorRefusal("no door or cap leads there"));
            Element cell = way.cells().stream()
                    .filter(among)
                    .filter(each -> inventory.at(each).isEmpty())
                    .min(Comparator.comparing(
                            each -> conditions.at(each).stream().anyMatch(Condition::isBlocking)))
                    .orElseThrow(() -> new OperatorRefusal("there is no room there for " + barcode + " (" + way + ")"));
            carry(request, way, new OperatorAction.Insert(barcode, cell), cartridge.putAt(cell));
        });
    }

    /** Takes a cartridge to the shelf, with its data. What must be opened for it is closed again. */
    public CompletableFuture<Void> remove(String barcode) {
        return remove(barcode, cartridge -> cartridge.putAt(Element.SHELF));
    }

    /** The same, but the inventory remembers its cell. */
    public CompletableFuture<Void> setAside(String barcode) {
        return remove(barcode, Placement::setAside);
    }

    private CompletableFuture<Void> remove(String barcode, UnaryOperator<Placement> shelved) {
        return inTurn(request -> {
            Placement cartridge = known(barcode);
            Element cell = cartridge.place();
            if (cartridge.isShelved()) {
                throw new OperatorRefusal(barcode + " is on the shelf already");
            }
            carry(request, wayTo(cartridge), new OperatorAction.Remove(barcode, cell), shelved.apply(cartridge));
        });
    }

    /** Changes what a reader makes of a cartridge's label. What must be opened to get at it is closed again. */
    public CompletableFuture<Void> relabel(String barcode, LabelState label) {
        return inTurn(request -> {
            Placement cartridge = known(barcode);
            OperatorAction action = new OperatorAction.Relabel(barcode, cartridge.place(), label);
            if (cartridge.label() == label) {
                request.finish(() -> {});
            } else if (cartridge.isShelved()) {
                check(action);
                inventory.record(
                        cartridge.with(label), () -> request.finish(() -> announce(action)), request::notStored);
            } else {
                carry(request, wayTo(cartridge), action, cartridge.with(label));
            }
        });
    }

    private Opening wayTo(Placement cartridge) {
        Element cell = cartridge.place();
        return wayTo(cell::equals)
                .or(() -> blueprint.doorTo(cell))
                .orElseThrow(() -> new OperatorRefusal(cartridge.barcode() + " is "
                        + (cell.isDrive() ? "in a drive" : "out of reach") + "; have it moved to a cell first"));
    }

    private Placement known(String barcode) {
        return inventory.find(barcode).orElseThrow(() -> new OperatorRefusal("there is no cartridge " + barcode));
    }

    private Optional<Opening> wayTo(Predicate<Element> cells) {
        return blueprint.openings().stream()
                .filter(opening -> opening.cells().stream().anyMatch(cells))
                .min(easiestFirst());
    }

    private Comparator<Opening> easiestFirst() {
        return Comparator.comparing((Opening opening) -> !isOpen(opening)).thenComparing(Opening::isDoor);
    }

    private void carry(Request request, Opening way, OperatorAction action, Placement after) {
        check(action);
        Runnable leave = isOpen(way) ? () -> {} : () -> closeNow(way);
        openNow(way);
        record(request, List.of(after), () -> announce(action), leave);
    }

    /** Ends a request by storing places. {@code leave} runs whether that works or not. */
    private void record(Request request, List<Placement> after, Runnable onStored, Runnable leave) {
        inventory.record(
                after,
                () -> request.finish(() -> {
                    onStored.run();
                    leave.run();
                }),
                e -> request.step(() -> {
                    leave.run();
                    request.notStored(e);
                }));
    }

    private void openNow(Opening opening) {
        if (!isOpen(opening)) {
            act(new OperatorAction.Open(opening), () -> {
                open.add(opening);
                inventory.usage().add(countOf(opening), 1);
            });
        }
    }

    private void closeNow(Opening opening) {
        if (open.remove(opening)) {
            announce(new OperatorAction.Close(opening));
        }
    }

    private void act(OperatorAction action, Runnable change) {
        check(action);
        change.run();
        announce(action);
    }

    private void check(OperatorAction action) {
        guards.forEach(guard -> guard.accept(action));
    }

    private void announce(OperatorAction action) {
        LOG.info("The operator {}", action.describe());
        listeners.forEach(listener -> listener.accept(action));
    }

    private static String countOf(Opening opening) {
        return "opened." + opening;
    }

    private CompletableFuture<Void> atOnce(Runnable action) {
        return inTurn(request -> request.finish(action));
    }

    private CompletableFuture<Void> inTurn(Consumer<Request> action) {
        if (waiting >= MAX_WAITING) {
            return CompletableFuture.failedFuture(
                    new OperatorRefusal(MAX_WAITING + " operator actions are waiting for the robot already"));
        }
        waiting++;
        CompletableFuture<Void> done = new CompletableFuture<>();
        robot.whenIdle(release -> {
            Request request = new Request(done, () -> {
                waiting--;
                release.run();
            });
            request.step(() -> action.accept(request));
        });
        return done;
    }

    /** An action that has its turn, and must end once. */
    private record Request(CompletableFuture<Void> done, Runnable release) {
        void step(Runnable step) {
            try {
                step.run();
            } catch (RuntimeException e) {
                end(e);
            }
        }

        void finish(Runnable lastStep) {
            step(() -> {
                lastStep.run();
                end(null);
            });
        }

        void notStored(Exception cause) {
            end(new IOException("the change could not be stored: " + cause.getMessage(), cause));
        }

        private void end(@Nullable Exception failure) {
            if (failure == null ? done.complete(null) : done.completeExceptionally(failure)) {
                release.run();
            }
        }
    }
}

package org.tapeloop.changer.robot;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * Moves cartridges, one at a time with each hand. A move takes the cartridge from its drive, travels, records the new
 * place, and only then loads it. So the store has each cartridge at its source or its destination whenever the process
 * may die, and no drive writes to a cartridge that the store places elsewhere.
 */
public final class Robot {
    private static final Logger LOG = LoggerFactory.getLogger(Robot.class);

    private final Scheduler scheduler;
    private final Inventory inventory;
    private final Duration moveTime;
    private final List<Element> hands;
    private final Turns turns = new Turns();
    private final List<DriveBay> bays = new ArrayList<>();
    private final Counters<MoveOutcome> moves = new Counters<>(MoveOutcome.class);
    private final List<MoveListener> listeners = new ArrayList<>();
    private final List<Consumer<Element>> ejectHooks = new ArrayList<>();

    /** The drives whose next eject is the robot's own undoing of a move. A loader that heard of it would try again without end. */
    private final Set<Element> puttingBack = new HashSet<>();

    /** Who asks for a move. */
    public interface Mover {
        /** What logs call it. */
        String name();

        Element hand();

        /** What keeps the hand from the move when its turn has come. */
        Optional<MoveOutcome> obstacleTo(Move move);

        /**
         * Asked once, when nothing else is against the move. If the mechanism fails, it says where that leaves the cartridge: at the source,
         * in the hand, or in an empty cell that only this hand reaches.
         */
        Optional<Element> attempt(Move move);
    }

    public Robot(
            Scheduler scheduler,
            Inventory inventory,
            List<Element> hands,
            List<ChangerDrive> drives,
            Duration moveTime) {
        this.scheduler = scheduler;
        this.inventory = inventory;
        this.hands = List.copyOf(hands);
        this.moveTime = moveTime;
        for (ChangerDrive drive : drives) {
            Element element = Element.drive(bays.size());
            bays.add(new DriveBay("drive " + element.index(), drive));
            drive.onEject(() -> {
                if (!puttingBack.contains(element)) {
                    noticeEject(element);
                }
            });
        }
    }

    /** Puts each cartridge that the inventory has in a drive back into it. */
    public void reloadDrives(Runnable then) {
        List<Placement> mounted = inventory.all().stream()
                .filter(cartridge -> cartridge.place().isDrive())
                .toList();
        turns.take(mounted.stream().map(Placement::place).toList(), turn -> {
            AtomicInteger awaited = new AtomicInteger(mounted.size() + 1);
            Consumer<Boolean> arrived = loaded -> {
                if (awaited.decrementAndGet() == 0) {
                    then.run();
                    turn.end();
                }
            };
            mounted.forEach(cartridge -> load(cartridge, arrived));
            arrived.accept(true);
        });
    }

    /**
     * Makes a move between elements that exist, after the moves that were asked for earlier.
     *
     * @param steps runs each step at once, and ends the request if one throws
     */
    public void move(Mover mover, Move move, Executor steps, Consumer<MoveOutcome> then) {
        turns.take(List.of(mover.hand(), move.from(), move.to()), turn -> {
            Journey journey = new Journey(mover, move, turn, steps, then);
            journey.step(journey::begin);
        });
    }

    /** Runs a job once no hand is moving. None moves until the job has run what it is given, as it must. */
    public void whenIdle(Consumer<Runnable> job) {
        turns.take(hands, turn -> job.accept(turn::end));
    }

    public ElementStatus.DriveStatus status(Element drive) {
        return bay(drive).status(inventory.at(drive).isPresent());
    }

    public Counters<MoveOutcome> moves() {
        return moves;
    }

    public void addListener(MoveListener listener) {
        listeners.add(listener);
    }

    /**
     * Hears of a drive that is done with a cartridge which no move is taking from it: a host has unloaded it, it has
     * cleaned the drive, or it would not load. It may hear of one cartridge more than once.
     */
    public void onEject(Consumer<Element> hook) {
        ejectHooks.add(hook);
    }

    /** Waits for whatever move has the drive, which may take the cartridge away. */
    private void noticeEject(Element drive) {
        turns.take(List.of(drive), turn -> {
            try {
                if (inventory.at(drive).isPresent() && bay(drive).hasGivenUp()) {
                    ejectHooks.forEach(hook -> hook.accept(drive));
                }
            } catch (RuntimeException e) {
                scheduler.execute(() -> {
                    throw e;
                }); // not through whichever job has just ended
            } finally {
                turn.end();
            }
        });
    }

    private void load(Placement cartridge, Consumer<Boolean> then) {
        DriveBay bay = bay(cartridge.place());
        bay.load(cartridge, loaded -> {
            if (bay.hasGivenUp()) {
                noticeEject(cartridge.place());
            }
            then.accept(loaded);
        });
    }

    private DriveBay bay(Element drive) {
        return bays.get(drive.index());
    }

    /** The steps of one move, from when its turn has come. */
    private final class Journey {
        private final Mover mover;
        private final Move move;
        private final Turns.Turn turn;
        private final Executor steps;
        private final Consumer<MoveOutcome> then;
        private final @Nullable Placement cartridge;
        private final @Nullable DriveBay giver;
        private @Nullable Element astray;

        Journey(Mover mover, Move move, Turns.Turn turn, Executor steps, Consumer<MoveOutcome> then) {
            this.mover = mover;
            this.move = move;
            this.turn = turn;
            this.steps = steps;
            this.then = then;
            this.cartridge = inventory.at(move.from()).orElse(null);
            this.giver = move.from().isDrive() && bay(move.from()).isHolding() ? bay(move.from()) : null;
        }

        void begin() {
            Optional<MoveOutcome> decided = mover.obstacleTo(move).or(this::settledByInventory);
            if (decided.isPresent()) {
                end(decided.get());
            } else {
                reach();
            }
        }

        private void reach() {
            // A drive that will keep its cartridge is not reached for.
            if (giver == null || !giver.isLoaded() || move.has(Move.Option.UNLOAD_FIRST)) {
                astray = mover.attempt(move).orElse(null);
            }
            if (move.from().equals(astray)) {
                end(MoveOutcome.FAULT);
            } else if (giver != null && giver.isLoaded() && move.has(Move.Option.UNLOAD_FIRST)) {
                giver.unload(orElse(MoveOutcome.UNLOAD_FAILED, this::pick));
            } else {
                pick();
            }
        }

        private Optional<MoveOutcome> settledByInventory() {
            if (!move.from().equals(mover.hand()) && inventory.at(mover.hand()).isPresent()) {
                return Optional.of(MoveOutcome.HAND_FULL);
            }
            if (cartridge == null) {
                return Optional.of(MoveOutcome.SOURCE_EMPTY);
            }
            if (move.from().equals(move.to()) && move.has(Move.Option.IN_PLACE)) {
                boolean needsHand = move.to().isDrive() ? bay(move.to()).hasGivenUp() : move.has(Move.Option.EXPORT);
                return needsHand ? Optional.empty() : Optional.of(MoveOutcome.MOVED);
            }
            if (inventory.at(move.to()).isPresent()) {
                return Optional.of(MoveOutcome.DESTINATION_FULL);
            }
            return move.to().isDrive() && !bay(move.to()).accepts(cartridge.kind())
                    ? Optional.of(MoveOutcome.INCOMPATIBLE_MEDIUM)
                    : Optional.empty();
        }

        private void pick() {
            if (giver == null) {
                travel();
            } else if (giver.isLoaded()) {
                end(MoveOutcome.NOT_EJECTED);
            } else {
                giver.takeOut(orElse(MoveOutcome.UNLOAD_FAILED, this::travel));
            }
        }

        private void travel() {
            if (moveTime.isZero()) {
                commit();
            } else {
                scheduler.schedule(moveTime, () -> step(this::commit));
            }
        }

        private void commit() {
            Placement before = requireNonNull(cartridge);
            Move made = astray == null ? move : new Move(move.from(), astray);
            Placement after = made.from().equals(made.to())
                    ? new Placement(
                            before.barcode(),
                            before.kind(),
                            before.place(),
                            made.has(Move.Option.RENEWS_SOURCE) ? made.from() : before.source(),
                            before.writeProtected(),
                            made.has(Move.Option.EXPORT),
                            before.label())
                    : new Placement(
                            before.barcode(),
                            before.kind(),
                            made.to(),
                            made.from(),
                            made.has(Move.Option.WRITE_PROTECT),
                            made.has(Move.Option.EXPORT),
                            before.label());
            inventory.record(
                    after, Usage.of(made), () -> step(() -> place(after)), e -> step(() -> putBack(before, e)));
        }

        private void place(Placement after) {
            if (astray != null) {
                end(MoveOutcome.FAULT);
            } else if (!move.to().isDrive()) {
                end(MoveOutcome.MOVED);
            } else if (move.has(Move.Option.FAST_LOAD)) {
                load(after, loaded -> turn.end());
                report(MoveOutcome.MOVED);
                turn.keepOnly(move.to());
            } else {
                load(after, orElse(MoveOutcome.LOAD_FAILED, () -> end(MoveOutcome.MOVED)));
            }
        }

        /** Leaves the source as it was: a drive gets its cartridge again, and ejects it. */
        private void putBack(Placement before, Exception cause) {
            LOG.error(
                    "{}: the place of {} could not be recorded: {}",
                    mover.name(),
                    before.barcode(),
                    cause.getMessage());
            Runnable failed = () -> {
                puttingBack.remove(move.from());
                end(MoveOutcome.NOT_RECORDED);
            };
            DriveBay bay = giver;
            if (bay == null) {
                failed.run();
            } else {
                puttingBack.add(move.from());
                bay.load(before, loaded -> step(loaded ? () -> bay.unload(ejected -> step(failed)) : failed));
            }
        }

        private Consumer<Boolean> orElse(MoveOutcome failure, Runnable next) {
            return success -> step(success ? next : () -> end(failure));
        }

        /** A step that throws must not keep the hand for ever. */
        void step(Runnable step) {
            steps.execute(() -> {
                try {
                    step.run();
                } catch (RuntimeException e) {
                    turn.end();
                    throw e;
                }
            });
        }

        private void end(MoveOutcome outcome) {
            report(outcome);
            turn.end();
        }

        private void report(MoveOutcome outcome) {
            String barcode = cartridge == null ? null : cartridge.barcode();
            moves.increment(outcome);
            if (outcome == MoveOutcome.MOVED) {
                LOG.info("{}: moved {} from {} to {}", mover.name(), barcode, move.from(), move.to());
            } else {
                LOG.warn(
                        "{}: the move from {} to {} failed: {}",
                        mover.name(),
                        move.from(),
                        move.to(),
                        outcome.reason());
            }
            listeners.forEach(listener -> listener.moveEnded(move, barcode, outcome));
            then.accept(outcome);
        }
    }
}

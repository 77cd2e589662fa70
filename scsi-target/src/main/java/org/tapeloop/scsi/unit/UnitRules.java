package org.tapeloop.scsi.unit;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;

/** Where models differ in how a logical unit behaves. Each rule starts as SAM and SPC have it. */
public final class UnitRules {
    /** What may stop a command before its handler runs. */
    public enum Check {
        UNIT_ATTENTION,
        RESERVATION,
        RESERVED_BITS,
        DEFERRED_ERROR
    }

    /** What happens to a command from a nexus that already has one in the task set. */
    public enum Overlap {
        QUEUE,
        /** It gets B/4E/00, and the first goes on. */
        REFUSE
    }

    final SenseFormat senseFormat;
    final Map<Reset, AdditionalSense> resetCodes = new EnumMap<>(Map.of(
            Reset.POWER_ON, Asc.POWER_ON_OR_RESET_OCCURRED,
            Reset.LINK, Asc.SCSI_BUS_RESET_OCCURRED,
            Reset.TARGET, Asc.BUS_DEVICE_RESET_FUNCTION_OCCURRED,
            Reset.LOGICAL_UNIT, Asc.BUS_DEVICE_RESET_FUNCTION_OCCURRED));
    AdditionalSense reattachCode = Asc.I_T_NEXUS_LOSS_OCCURRED;
    List<Check> checks = List.of(Check.values());
    Overlap overlap = Overlap.QUEUE;
    int queueDepth = 64;
    boolean everyAttribute;
    int attentionDepth = 8;
    ToIntFunction<Sense> attentionRank = sense -> 0;
    BinaryOperator<Sense> attentionMerge = (waiting, fresh) -> fresh;
    boolean requestSenseTakesAttention = true;
    boolean keepsSense;
    boolean thirdPartyLogoutClearsAll;
    private Set<ClearingCause> preventionOutlasts = Set.of();
    Function<Command, SenseFormat> formatFor = command -> senseFormat();
    Sense shortDataOut = Sense.illegalRequest(Asc.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT);
    Sense unknownOpcode =
            Sense.illegalRequest(Asc.INVALID_COMMAND_OPERATION_CODE).at(FieldPointer.cdb(0));

    public UnitRules(SenseFormat senseFormat) {
        this.senseFormat = senseFormat;
    }

    public SenseFormat senseFormat() {
        return senseFormat;
    }

    /** For sense data that depends on the command that it answers, REQUEST SENSE included. */
    public UnitRules senseFormatFor(Function<Command, SenseFormat> format) {
        formatFor = format;
        return this;
    }

    /** The unit attention that a reset leaves. That of POWER_ON also greets a new nexus. */
    public UnitRules onReset(Reset kind, AdditionalSense code) {
        resetCodes.put(kind, code);
        return this;
    }

    /** One unit attention for every kind of reset, and for a nexus that forms again. */
    public UnitRules onEveryReset(AdditionalSense code) {
        resetCodes.replaceAll((kind, usual) -> code);
        return onReattach(code);
    }

    /** The unit attention for a nexus that forms again after it has been told of a power-on or reset. */
    public UnitRules onReattach(AdditionalSense code) {
        reattachCode = code;
        return this;
    }

    /** The checks in their order of precedence. */
    public UnitRules checks(Check... order) {
        checks = List.of(order);
        return this;
    }

    /** The policy, and how many tasks may wait behind the one that acts. */
    public UnitRules queue(Overlap policy, int depth) {
        overlap = policy;
        queueDepth = depth;
        return this;
    }

    /** The unit takes ORDERED and HEAD OF QUEUE tasks, as the CmdQue bit of its INQUIRY data must then say. */
    public UnitRules takeEveryAttribute() {
        everyAttribute = true;
        return this;
    }

    /**
     * How many unit attentions a nexus holds, and their order: a reset's first, then by falling rank, then by age.
     * When there are too many, the last in that order is dropped.
     */
    public UnitRules attentions(int depth, ToIntFunction<Sense> rank) {
        attentionDepth = depth;
        attentionRank = rank;
        return this;
    }

    /** What a waiting unit attention and a fresh one with the same code become. By default, the fresh one. */
    public UnitRules mergeAttentions(BinaryOperator<Sense> merge) {
        attentionMerge = merge;
        return this;
    }

    /** REQUEST SENSE neither reports nor clears a unit attention that has yet to stop a command. */
    public UnitRules requestSenseLeavesAttention() {
        requestSenseTakesAttention = false;
        return this;
    }

    /** Sense stays for REQUEST SENSE until the nexus's next command, although it went with the status. */
    public UnitRules keepSense() {
        keepsSense = true;
        return this;
    }

    /** The answer when the initiator sends less than its CDB announced. */
    public UnitRules shortDataOut(Sense sense) {
        shortDataOut = sense;
        return this;
    }

    /** PREVENT MEDIUM REMOVAL stays in force through these events. In SPC-3 the loss of its nexus ends it. */
    public UnitRules preventionOutlasts(ClearingCause... causes) {
        preventionOutlasts = Set.of(causes);
        return this;
    }

    /** As in SCSI-2, which has no logins: only an ALLOW or a reset ends PREVENT MEDIUM REMOVAL. */
    public UnitRules preventionOutlastsLogins() {
        return preventionOutlasts(ClearingCause.LOGOUT, ClearingCause.PROCESS_LOGOUT, ClearingCause.THIRD_PARTY_LOGOUT);
    }

    /** TPRLO clears shared state and that of every nexus, as a reset does. By default it clears its port's nexuses. */
    public UnitRules thirdPartyLogoutClearsAll() {
        thirdPartyLogoutClearsAll = true;
        return this;
    }

    Set<DeviceState> clearedBy(ClearingCause cause) {
        Set<DeviceState> states = EnumSet.allOf(DeviceState.class);
        if (cause != ClearingCause.POWER_ON) {
            states.remove(DeviceState.PERSISTENT_RESERVATIONS);
        }
        if (preventionOutlasts.contains(cause)) {
            states.remove(DeviceState.MEDIUM_REMOVAL_PREVENTION);
        }
        return states;
    }
}

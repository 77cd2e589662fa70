package org.tapeloop.scsi.automation;

import java.util.List;
import java.util.Map;

/** What an IBM 3570 drive offers its library. The other direction is {@link MagstarLibrary}. */
public interface MagstarDrive {
    /** The identifier of VPD page 83h. */
    String identifier();

    /** The SCSI ID that it answers to, which a diagnostic may have changed. */
    int currentScsiId();

    boolean isPoweringUp();

    boolean isRemovalPrevented();

    /** Whether CHANGE DEFINITION has made it a drive for a 3575, which ignores a 3570 library. */
    boolean isConverted();

    /** The hardware conditions that an operator can cause: each name with its description, in the order to list them. */
    Map<String, String> conditionTable();

    /** Tells the drive the names of all the conditions that now hold at it. */
    void onConditions(List<String> names);

    /** The operator has chosen a language, which replaces a host's choice. */
    void onNewLanguage();

    /** A {@link MagstarLibrary#statistic} has reached its maximum. */
    void onFullStatistic();
}

package io.startrail.testbed.wide;

/**
 * Where one provider's records for one key lie.
 *
 * @param records on how many servers in all
 * @param closestLive how many of the key's 20 closest servers are not dark
 * @param closestHolding how many of those have the record
 */
public record RecordPlacement(int records, int closestLive, int closestHolding) {
  public boolean isOnMostOfTheClosest() {
    return 2 * closestHolding > closestLive;
  }
}

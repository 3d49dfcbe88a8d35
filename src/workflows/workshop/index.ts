export { grpcurlScript, WALKTHROUGH_STEPS } from './grpcurl';
export { newWorkshop } from './new-workshop';
export { issueGold, overspending, setStage, type Stage } from './stage';
export { tour, type TourStep } from './tour';

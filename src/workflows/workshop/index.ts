export { curlScript } from './curl';
export { grpcurlScript } from './grpcurl';
export { WALKTHROUGH_STEPS } from './script';
export { newWorkshop } from './new-workshop';
export { issueGold, overspending, setStage, type Stage } from './stage';
export { tour, type TourStep } from './tour';
